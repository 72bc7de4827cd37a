"""Recordings, replays, evaluation, tuning and plots. None of it needs ROS."""
