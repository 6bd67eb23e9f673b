"""Screens, notices and remote control over MQTT, and Home Assistant discovery."""
