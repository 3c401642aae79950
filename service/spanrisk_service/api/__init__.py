"""The HTTP API. It validates, stores and queues; the workers compute."""
