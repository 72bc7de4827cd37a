"""What is read from a message and written into one, for the types of rclpy and rosbags alike."""
