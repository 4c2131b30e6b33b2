//go:build !purego

#include "textflag.h"

// Both kernels, like the one for AVX2, sum each entry in the order of the columns, so all three give the same bits.

#define ZERO3(p, q, r) \
	VPXORQ p, p, p; \
	VPXORQ q, q, q; \
	VPXORQ r, r, r

// FETCH3 asks for one column of the three tiles, which is not needed until the sums are done.
#define FETCH3 \
	PREFETCHT0 (AX); \
	PREFETCHT0 (AX)(R9*1); \
	PREFETCHT0 (AX)(R9*2); \
	ADDQ R8, AX

#define SUM3(offset, b, p, q, r) \
	VBROADCASTSD offset(BX), b; \
	VFMADD231PD Z24, b, p; \
	VFMADD231PD Z25, b, q; \
	VFMADD231PD Z26, b, r

// ADD adds alpha, which is in Z31, times a sum to memory.
#define ADD(sum, at) \
	VFMADD213PD at, Z31, sum; \
	VMOVUPD sum, at

#define ADD3(p, q, r) \
	ADD(p, (DI)); \
	ADD(q, (DI)(R9*1)); \
	ADD(r, (DI)(R9*2)); \
	ADDQ R8, DI

// func threeTilesAVX512(c *float64, stride, cStep int, alpha float64, a *float64, aStep int, b *float64, depth int)
TEXT ·threeTilesAVX512(SB), NOSPLIT, $0-64
	MOVQ c+0(FP), DI
	MOVQ stride+8(FP), R8
	MOVQ cStep+16(FP), R9
	VBROADCASTSD alpha+24(FP), Z31
	MOVQ a+32(FP), SI
	MOVQ aStep+40(FP), R10
	MOVQ b+48(FP), BX
	MOVQ depth+56(FP), CX
	SHLQ $3, R8
	SHLQ $3, R9
	SHLQ $3, R10
	MOVQ DI, AX
	ZERO3(Z0, Z1, Z2)
	ZERO3(Z3, Z4, Z5)
	ZERO3(Z6, Z7, Z8)
	ZERO3(Z9, Z10, Z11)
	ZERO3(Z12, Z13, Z14)
	ZERO3(Z15, Z16, Z17)
	ZERO3(Z18, Z19, Z20)
	ZERO3(Z21, Z22, Z23)
	FETCH3
	FETCH3
	FETCH3
	FETCH3
	FETCH3
	FETCH3
	FETCH3
	FETCH3

sum:
	VMOVUPD (SI), Z24
	VMOVUPD (SI)(R10*1), Z25
	VMOVUPD (SI)(R10*2), Z26
	SUM3(0, Z27, Z0, Z1, Z2)
	SUM3(8, Z28, Z3, Z4, Z5)
	SUM3(16, Z29, Z6, Z7, Z8)
	SUM3(24, Z30, Z9, Z10, Z11)
	SUM3(32, Z27, Z12, Z13, Z14)
	SUM3(40, Z28, Z15, Z16, Z17)
	SUM3(48, Z29, Z18, Z19, Z20)
	SUM3(56, Z30, Z21, Z22, Z23)
	ADDQ $64, SI
	ADDQ $64, BX
	DECQ CX
	JNZ sum

	ADD3(Z0, Z1, Z2)
	ADD3(Z3, Z4, Z5)
	ADD3(Z6, Z7, Z8)
	ADD3(Z9, Z10, Z11)
	ADD3(Z12, Z13, Z14)
	ADD3(Z15, Z16, Z17)
	ADD3(Z18, Z19, Z20)
	ADD3(Z21, Z22, Z23)
	VZEROUPPER
	RET

#define ADD1(sum) \
	ADD(sum, (DI)); \
	ADDQ R8, DI

// func tileAVX512(c *float64, stride int, alpha float64, a, b *float64, depth int)
TEXT ·tileAVX512(SB), NOSPLIT, $0-48
	MOVQ c+0(FP), DI
	MOVQ stride+8(FP), R8
	MOVQ a+24(FP), SI
	MOVQ b+32(FP), BX
	MOVQ depth+40(FP), CX
	SHLQ $3, R8
	VBROADCASTSD alpha+16(FP), Z31
	ZERO3(Z0, Z1, Z2)
	ZERO3(Z3, Z4, Z5)
	ZERO3(Z6, Z7, Z8)

sum:
	VMOVUPD (SI), Z24
	VFMADD231PD.BCST 0(BX), Z24, Z0
	VFMADD231PD.BCST 8(BX), Z24, Z1
	VFMADD231PD.BCST 16(BX), Z24, Z2
	VFMADD231PD.BCST 24(BX), Z24, Z3
	VFMADD231PD.BCST 32(BX), Z24, Z4
	VFMADD231PD.BCST 40(BX), Z24, Z5
	VFMADD231PD.BCST 48(BX), Z24, Z6
	VFMADD231PD.BCST 56(BX), Z24, Z7
	ADDQ $64, SI
	ADDQ $64, BX
	DECQ CX
	JNZ sum

	ADD1(Z0)
	ADD1(Z1)
	ADD1(Z2)
	ADD1(Z3)
	ADD1(Z4)
	ADD1(Z5)
	ADD1(Z6)
	ADD1(Z7)
	VZEROUPPER
	RET
