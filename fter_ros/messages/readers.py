"""Which reader suits a type and the settings."""

from fter_ros.messages.fix_reader import FixReader
from fter_ros.messages.reader import Reader
from fter_ros.messages.schema import ENU, FIX, Describe, is_transform_list
from fter_ros.messages.tf_reader import TfReader
from fter_ros.settings.declarations import Settings


def reader_for(type_name: str, describe: Describe, settings: Settings) -> Reader:
    if is_transform_list(type_name) and not (settings.fields or settings.time_field):
        return TfReader(type_name, describe, settings)
    if type_name == FIX and set(settings.fields) <= set(ENU):
        return FixReader(type_name, describe, settings)
    return Reader(type_name, describe, settings)
