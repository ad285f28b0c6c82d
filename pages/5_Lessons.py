"""Lessons: can I learn this in 30 minutes, or teach it tomorrow?"""

from views.frame.pages import LESSONS
from views.frame.shell import open_page
from views.lessons.page import lesson_query, show_lessons

open_page(LESSONS, with_controls=False, query=lesson_query())
show_lessons()
