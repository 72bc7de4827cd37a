"""The mathematics: gains, the four schemes and the one step that runs them all."""
