# The defaults. Copy this file and pass it as params_file:=FILE. docs/parameters.md explains each.
/**:
  ros__parameters:
    order: 2               # The highest derivative: 1 is velocity, 2 acceleration.
    tau: 0.01              # Seconds between outputs. Best near the input's period.
    sampling: interpolate  # Or hold, or on_message.
    bandwidth: 0.0         # Hz. Whatever is faster is noise. 0 lets the node decide.
    min_bandwidth: 0.0     # Hz. The node never gets slower, which a feedback loop needs.
    notch: ""              # Hz, such as 50.0 or [50.0, 100.0]. Hum or vibration to remove.
    screening: true        # Ride out outliers, jumps, repeated readings and clumped stamps.
    valid_range: ""        # Such as [0.1, 8.0]. Readings outside it are dropped.
    wrap: 0.0              # 6.283185307179586 for an angle, 65536 for a 16-bit counter.
    timeout: 0.0           # Seconds of silence that stop the output. 0 follows the input's rate.

    # The node tunes itself. Uncomment any of these, and it runs the fixed scheme fter_p instead.
    # lipschitz: 100.0     # The bound on derivative order + 1: one number, or one per channel.
    # filter_order: 1      # More rejects hum better, and adds lag.
    # gains: [1.1, 3.06, 4.16, 3.0]
    # discretization: fter_p  # Or fter_i, fter_e, fter_d or auto.

    # The rest is read at start-up only.
    # fields: ["position[elbow]", "position[wrist]"]  # Without it, the message's type decides.
    input_type: ""         # Such as sensor_msgs/msg/JointState. Empty asks the publishers.
    time_source: auto      # Or header, or receipt.
    time_field: ""         # A path to the sensor's own time, if that is not in the header.
    time_unit: s           # Of time_field: s, ms, us or ns.
    parent_frame: ""       # The frame that a pose is measured in.
    child_frame: ""        # The body's own frame.
