*--#[ Names :
Symbols x,y,n;
*--#] Names :
*--#[ Procedures :
#procedure Report(name)
#write "`name' is %E",`name'
#endprocedure
*--#] Procedures :
