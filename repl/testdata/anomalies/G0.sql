-- Dirty write: a and b overwrite each other, and each wins one row.
-- proof: end|1|52
-- proof: end|2|71
a: begin
b: begin
a: update stock set qty = 51 where id = 1;
b: update stock set qty = 52 where id = 1;
b: update stock set qty = 72 where id = 2;
a: update stock set qty = 71 where id = 2;
a: commit
b: commit
select 'end', * from stock;
