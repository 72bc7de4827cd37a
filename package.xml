<?xml version="1.0"?>
<package format="3">
  <name>fter_ros</name>
  <version>0.3.0</version>
  <description>
    Real-time velocity, acceleration and higher derivatives of a noisy topic, with Levant's robust
    exact filtering differentiator.
  </description>
  <!-- The format demands an address. The project has no mailbox, so this one is reserved. -->
  <maintainer email="fter_ros@example.org">The fter_ros project</maintainer>
  <license>Apache-2.0</license>

  <!-- With the C compiler of ros-dev-tools. Without them it runs as plain Python, slowly. -->
  <build_depend>cython3</build_depend>
  <build_depend>python3-dev</build_depend>

  <exec_depend>rclpy</exec_depend>
  <exec_depend>rcl_interfaces</exec_depend>
  <exec_depend>diagnostic_msgs</exec_depend>
  <exec_depend>geometry_msgs</exec_depend>
  <exec_depend>nav_msgs</exec_depend>
  <exec_depend>sensor_msgs</exec_depend>
  <exec_depend>std_msgs</exec_depend>
  <exec_depend>std_srvs</exec_depend>
  <exec_depend>tf2_msgs</exec_depend>
  <exec_depend>trajectory_msgs</exec_depend>
  <exec_depend>python3-numpy</exec_depend>
  <exec_depend>python3-yaml</exec_depend>

  <exec_depend>launch</exec_depend>
  <exec_depend>launch_ros</exec_depend>
  <exec_depend>ros2launch</exec_depend>

  <!-- For the fter command. To read bags it also needs rosbags, which only pip has. -->
  <exec_depend>python3-matplotlib</exec_depend>
  <exec_depend>python3-scipy</exec_depend>

  <test_depend>rosgraph_msgs</test_depend>
  <test_depend>python3-hypothesis</test_depend>
  <test_depend>python3-pytest</test_depend>

  <export>
    <build_type>ament_python</build_type>
  </export>
</package>
