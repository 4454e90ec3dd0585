"""The `npa-course` command: a student's own copy of the notebooks, opened in JupyterLab.

It stands outside `npa_core`, which is for students to read. In a wheel the notebooks are here too.
"""
