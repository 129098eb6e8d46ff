-- Intermediate read: b sees a value that a replaces before it commits.
-- proof: b: saw|1|0
a: begin
b: begin
a: update stock set qty = 0 where id = 1;
b: select 'saw', * from stock;
a: update stock set qty = 51 where id = 1;
a: commit
b: select 'saw', * from stock;
b: commit
