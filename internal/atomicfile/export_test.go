package atomicfile

var CreateUnnamed = createUnnamed
