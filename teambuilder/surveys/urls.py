from django.urls import path

from teambuilder.surveys.views import answering, importing, questions, surveys

app_name = "surveys"
urlpatterns = [
    path("surveys/import/", importing.upload, name="import"),
    path("surveys/import/<int:pk>/", importing.preview, name="import_preview"),
    path("surveys/of/<int:activity_pk>/", surveys.surveys, name="surveys"),
    path("surveys/<int:pk>/", surveys.survey, name="survey"),
    path("surveys/<int:pk>/edit/", surveys.edit, name="edit"),
    path("surveys/<int:pk>/deadline/", surveys.deadline, name="deadline"),
    path("surveys/<int:pk>/delete/", surveys.delete, name="delete"),
    path("surveys/<int:pk>/steps/<slug:name>/", surveys.step, name="step"),
    path("surveys/<int:pk>/preview/", answering.preview, name="preview"),
    path("surveys/<int:pk>/students/<int:student_pk>/", answering.answer_for, name="answer_for"),
    path("surveys/<int:pk>/questions/new/<slug:start>/", questions.new, name="question_new"),
    path("surveys/questions/<int:pk>/", questions.edit, name="question"),
    path("surveys/questions/<int:pk>/move/", questions.move, name="question_move"),
    path("surveys/questions/<int:pk>/delete/", questions.delete, name="question_delete"),
    path("my/surveys/<int:pk>/<int:student_pk>/", answering.answer, name="answer"),
    # The logs hide whatever follows /my/link/.
    path("my/link/survey/<int:student_pk>/<slug:secret>/", answering.invited, name="invited"),
]
