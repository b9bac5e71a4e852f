"""Domains of integers, propagators and labelling, for `library(clpfd)` and `csp` alike.

It knows nothing of terms. `narrowing` changes domains, `network` runs the propagators, `labelling`
searches, and most other modules post one constraint each, as `post(net, *arguments, why)`.
Import the module that you need: this one loads none, so that a program pays for what it uses.
"""
