"""What a method is told and when it is asked. Each policy can wrap any method.

`plan_once` changes only when it is asked, so it is a few lines of the dispatcher.
"""
