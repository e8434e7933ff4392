"""The paper as claims: one module a topic, found by the engine with pkgutil."""
