"""The water's memory in the time domain: a passive state-space model and its impulse responses.

In this subpackage s = iω, as in control theory, and the kernel is K(s) = B(ω) + iω·(A(ω) - A∞).
"""
