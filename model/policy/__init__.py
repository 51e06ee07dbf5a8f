"""Questions of policy put to the planner: transfers, instruments and commitment."""
