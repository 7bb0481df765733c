from django.urls import path

from teambuilder.importing.views import imports, previews

app_name = "importing"
urlpatterns = [
    path("classes/new/", imports.new_class, name="new_class"),
    path("imports/", imports.history, name="history"),
    path("imports/new/", imports.upload, name="upload"),
    path("imports/scales/", imports.scales, name="scales"),
    path("imports/templates/<slug:kind>.xlsx", imports.template, name="template"),
    path("imports/<int:pk>/", previews.detail, name="detail"),
    path("imports/<int:pk>/progress/", previews.progress, name="progress"),
    *(
        path(f"imports/<int:pk>/{action}/", previews.act, {"action": action}, name=action)
        for action in ("cancel", "retry", "discard", "undo")
    ),
]
