"""Month and weekday names. They never come from the locale."""

MONTHS = (
    *("January", "February", "March", "April", "May", "June"),
    *("July", "August", "September", "October", "November", "December"),
)
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

MONTH_NUMBERS = {
    spelling.lower(): number
    for number, name in enumerate(MONTHS, start=1)
    for spelling in (name, name[:3])
} | {"sept": 9}
WEEKDAY_NUMBERS = {
    spelling.lower(): number
    for number, name in enumerate(WEEKDAYS)
    for spelling in (name, name[:3])
}
