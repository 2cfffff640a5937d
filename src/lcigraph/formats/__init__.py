"""A folder for each format. No other package imports them: `lift.format` finds them."""
