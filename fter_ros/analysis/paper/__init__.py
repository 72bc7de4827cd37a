"""The scenarios of Carvajal-Rubio et al., rerun with all four discretizations."""
