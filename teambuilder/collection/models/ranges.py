from django.core.validators import MaxValueValidator, MinValueValidator

ZERO_TO_ONE = [MinValueValidator(0), MaxValueValidator(1)]
ONE_TO_FIVE = [MinValueValidator(1), MaxValueValidator(5)]
