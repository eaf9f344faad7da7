"""Problems that are a short way from the paper's: Riccati equations, continuous time, inner-outer factors."""
