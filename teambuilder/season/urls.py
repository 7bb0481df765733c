from django.urls import path

from teambuilder.season.views import report, year

app_name = "season"
urlpatterns = [
    path("season/", year.season, name="season"),
    path("season/report/", report.report, name="report"),
    path("season/report/workbook/", report.workbook, name="workbook"),
]
