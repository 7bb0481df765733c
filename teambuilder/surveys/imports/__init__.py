"""Surveys made in other tools: `exports` reads the file, `columns` finds its questions, `preview` reads the answers
as the teacher chose, and `saving` stores them.
"""
