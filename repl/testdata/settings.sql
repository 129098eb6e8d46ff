-- One partition only.
show all
set sync off
set snyc each
set sync sometimes
set lock_timeout soon
set partitions 2
show colour
set transaction isolation level snapshot read only
show transaction isolation level
begin read write
show transaction
commit
show transaction 'T1'
set transaction read write
create btree table t
show partition of t 10
show partition of u 10
select ?;
flush log
flush pages
flush page 1
flush page 99999
flush page 1 partition 5
checkpoint
checkpoint fuzzy
backup to 'copy'
backup to 'copy'
recover
crash torn
crash
