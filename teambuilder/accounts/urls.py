from django.urls import path

from teambuilder.accounts import first_admin

app_name = "accounts"
urlpatterns = [
    path("setup/", first_admin.setup, name="setup"),
]
