"""The REST API for staff. It calls the forms and services that the pages call."""
