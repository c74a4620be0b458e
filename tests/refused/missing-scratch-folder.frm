#: TempDir no/such/folder
* expect: the folder `no/such/folder` for scratch files does not exist
Local F = 1;
.end
