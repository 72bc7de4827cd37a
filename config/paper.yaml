# Scenario I of Carvajal-Rubio, Sanchez-Torres, Defoort and Loukianov, "On the Discretization of
# Robust Exact Filtering Differentiators". Scenarios II and III have lipschitz: 98.0.
/**:
  ros__parameters:
    discretization: fter_i
    order: 3
    filter_order: 2
    lipschitz: 25.0
    tau: 0.1
    gains: [1.1, 6.75, 20.26, 32.24, 23.72, 7.0]
    screening: false
