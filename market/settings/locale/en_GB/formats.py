"""How the admin shows times: to the second, and with their zone."""

DATETIME_FORMAT = "j M Y, H:i:s T"
TIME_FORMAT = "H:i"
DATE_INPUT_FORMATS = ["%Y-%m-%d", "%d/%m/%Y"]
