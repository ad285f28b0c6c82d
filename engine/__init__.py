"""The mathematics of He, Wang and Yin's counting algorithm. Nothing here draws.

The paper's symbols, and the words that the code uses for them:

    q, k, Δ, p   domain_size, width, degree, violation      (Instance)
    α, L, η      freeze_threshold, size_limit, slack        (Parameters)
    θ_v          floor(q_v)         1 − q_v·θ_v   overflow(q_v)
    σ, X         assignment         ⋆             STAR
    NextVar      next_variable      f             gauge ≥ gauge limit
    μ            exact marginal     m̂             marginal (the estimate)
    D̂            overflow distribution
    ρ            weight             λ             truncated_weight
    Ϝ            digamma            Ẑ             estimate

Variables, constraints and values are whole numbers inside the engine: positions in the instance and in the domain.
"""
