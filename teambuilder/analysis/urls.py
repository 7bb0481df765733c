from django.urls import path

from teambuilder.analysis.views import panels, school

app_name = "analysis"
urlpatterns = [
    path("competitions/<int:pk>/panels/new/", panels.panel_new, name="panel_new"),
    path("panels/", panels.panel_list, name="panels"),
    path("panels/<int:pk>/", panels.panel, name="panel"),
    path("panels/<int:pk>/step/", panels.panel_step, name="panel_step"),
    path("settings/", school.school_settings, name="settings"),
    path("settings/levels/", school.levels, name="levels"),
]
