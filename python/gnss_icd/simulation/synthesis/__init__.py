"""From messages and delays to samples."""
