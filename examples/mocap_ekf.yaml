# robot_localization, fed by mocap_to_odometry.launch.py.
/**/ekf_filter_node:
  ros__parameters:
    frequency: 50.0
    two_d_mode: false
    publish_tf: false  # The robot's own odometry has the transform from odom to base_link.
    odom_frame: odom
    world_frame: odom
    base_link_frame: base_link

    # The twist is in base_link, so it needs no transform. To fuse the pose as well, set the first
    # two rows to true, and make the frame of the poses the world_frame.
    odom0: mocap/odom
    odom0_queue_size: 10
    odom0_config: [false, false, false,  # x, y, z
                   false, false, false,  # roll, pitch, yaw
                   true,  true,  true,   # their velocities
                   true,  true,  true,   # angular velocity
                   false, false, false]  # acceleration
