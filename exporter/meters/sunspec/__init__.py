"""SunSpec inverters and meters, which list their own registers as a chain of models."""

from exporter.meters.sunspec.surveyor import Surveyor

__all__ = ["Surveyor"]
