"""Does wiring explain activity beyond anatomy?"""
