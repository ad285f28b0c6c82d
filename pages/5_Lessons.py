from views.frame.pages import LESSONS
from views.frame.shell import open_page

open_page(LESSONS)
