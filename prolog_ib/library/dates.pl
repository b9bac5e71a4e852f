% Dates, as stamp_date_time/3 gives them.

% date(-Date): today, as date(Year, Month, Day).
date(Date) :-
    get_time(Now),
    stamp_date_time(Now, DateTime, local),
    date_time_value(date, DateTime, Date).

% date_time_value(?Key, +DateTime, ?Value)
%   ?- stamp_date_time(0, D, 'UTC'), date_time_value(year, D, Y).   gives   Y = 1970
date_time_value(Key, date(Y, M, D, H, Min, S, Offset, Zone, Summer), Value) :-
    Parts = [year-Y, month-M, day-D, hour-H, minute-Min, second-S, utc_offset-Offset,
             time_zone-Zone, daylight_saving-Summer, date-date(Y, M, D), time-time(H, Min, S)],
    (   var(Key)
    ->  member(Key-Value, Parts)
    ;   memberchk(Key-Value, Parts)
    ),
    Value \== (-).

% day_of_the_week(+Date, -Day): Monday is 1, and Sunday 7.
day_of_the_week(date(Year, Month, Day), Weekday) :-
    date_time_stamp(date(Year, Month, Day, 0, 0, 0, 0, -, -), Stamp),
    Weekday is (round(Stamp / 86400) + 3) mod 7 + 1.
