def digits(panel):
    """The RAM of an LED&KEY board's digits, without that of its LEDs."""
    return panel.read_ram()[::2].hex(" ").upper()
