"""Rigid bodies and the forces on them. The statics, the linear motions and the simulation all read these."""
