"""The Django project. Its apps are the platform's layers."""
