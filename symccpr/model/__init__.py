"""What a system is: exact, frozen, validated once and picklable."""
