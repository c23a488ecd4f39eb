"""What tests share.

random_files    random models, layouts and queries with awkward names, for the formats and the edits
window_user     a user of the whole window, with a mouse and a keyboard
window_scenes   scenes played in a real `vaszgui` process
worker_jobs     jobs that misbehave in an engine process
patience        waiting, and holding the engine back, so that no test depends on speed
"""
