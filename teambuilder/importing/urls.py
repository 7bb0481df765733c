from django.urls import path

from teambuilder.importing import views

app_name = "importing"
urlpatterns = [
    path("imports/", views.history, name="history"),
    path("imports/new/", views.upload, name="upload"),
    path("imports/scales/", views.scales, name="scales"),
    path("imports/templates/<slug:kind>.xlsx", views.template, name="template"),
    path("imports/<int:pk>/", views.detail, name="detail"),
    path("imports/<int:pk>/progress/", views.progress, name="progress"),
    *(
        path(f"imports/<int:pk>/{action}/", views.act, {"action": action}, name=action)
        for action in ("cancel", "retry", "discard", "undo")
    ),
]
