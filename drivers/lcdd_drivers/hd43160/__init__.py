"""The HD43160AH, the HD44780's forerunner."""
