"""Holtek's HT1622 and its copies, such as the TM1622: 32 SEG by 8 COM lines, and a buzzer."""

from lcdd_drivers.ht1622.chip import Command, Ht1622

__all__ = ["Command", "Ht1622"]
