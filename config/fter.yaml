# The defaults. Copy this file and pass it as params_file:=FILE, or let `fter tune` write one.
/**:
  ros__parameters:
    # fter_p is the most accurate. fter_i, fter_e and fter_d are the paper's.
    discretization: fter_p

    # The highest derivative: 1 is velocity, 2 acceleration.
    order: 2

    # More rejects hum better, but adds lag and prolongs a spike. order + filter_order is at most 12.
    filter_order: 1

    # The bound on derivative order + 1 (here the jerk): one number, or a list with one per channel.
    # Too small loses the signal, too large lets noise through.
    lipschitz: 100.0

    # The timer's period and the step, in seconds. Best near the input's period.
    tau: 0.01

    # lambda_0 to lambda_m, for m = order + filter_order. Without them, Levant's are used.
    # gains: [1.1, 3.06, 4.16, 3.0]

    # interpolate, hold (for topics that publish only on change) or on_message (the least delay).
    sampling: interpolate

    # Seconds of silence after which publishing stops. 0 derives it from the input's rate.
    timeout: 0.0

    # The period of a wrapping signal: 6.283185307179586 for an angle, 65536 for a counter.
    wrap: 0.0

    # For auto, in Hz: whatever is faster than this is noise. 0 lets it decide.
    bandwidth: 0.0

    # Ride out outliers, jumps, repeated readings and clumped stamps.
    screening: true

    # [low, high]: readings outside it are dropped.
    valid_range: ""

    # The rest is read at start-up only.

    # A path to the sensor's own time, and its unit if it is a number.
    time_field: ""
    time_unit: s

    # The frames of a pose.
    parent_frame: ""
    child_frame: ""

    # header, receipt, or auto: the header while it is present and advances.
    time_source: auto

    # One path or a list, a channel each: ["position[elbow]", "position[wrist]"]
    fields: data

    # Such as sensor_msgs/msg/JointState. Empty finds it from the topic's publishers.
    input_type: ""
