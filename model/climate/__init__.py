"""The robust climate model of Barnett, Brock and Hansen, and its social cost of carbon."""
