"""Many runs: trials, sweeps, curves and maps."""
