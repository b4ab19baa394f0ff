"""From effects, sizes and enrolment to z statistics, power and months, and back."""
