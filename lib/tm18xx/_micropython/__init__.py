"""The half of the driver that is MicroPython's own: viper, rp2.StateMachine and rp2.DMA."""
