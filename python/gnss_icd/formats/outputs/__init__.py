"""Records, NMEA, RTCM and tracks."""
