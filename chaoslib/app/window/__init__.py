"""The window. The main thread serves it, while another plays the sketch."""
