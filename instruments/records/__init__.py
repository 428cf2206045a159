"""The instrument, the procedure and the calibration, which refer to each other. Every other folder rests on them."""
