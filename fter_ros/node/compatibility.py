"""The rclpy names that moved between distributions."""

try:
    from rclpy.clock_type import ClockType
except ImportError:
    from rclpy.clock import ClockType  # type: ignore[no-redef, attr-defined]

try:
    from rclpy.event_handler import PublisherEventCallbacks, SubscriptionEventCallbacks
except ImportError:  # Humble
    from rclpy.qos_event import (  # type: ignore[no-redef]
        PublisherEventCallbacks,
        SubscriptionEventCallbacks,
    )

__all__ = ["ClockType", "PublisherEventCallbacks", "SubscriptionEventCallbacks"]
