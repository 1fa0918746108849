//! NuSMV models.
