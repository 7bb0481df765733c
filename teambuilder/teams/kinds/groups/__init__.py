"""Class teams: everyone is placed, by the teacher's own criteria.

A topic is what a team works on. Pages and problem files call it a project, a word that the code keeps for activities.
"""
