from views.experiments.page import show_experiments
from views.frame.pages import EXPERIMENTS
from views.frame.shell import open_page

show_experiments(open_page(EXPERIMENTS))
