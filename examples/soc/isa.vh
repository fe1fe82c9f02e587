// An instruction is {opcode[3:0], d[2:0], a[2:0], six more bits}. Register 0 is always zero.
localparam [3:0]
  ADD  = 0,   // d = a + b, where b is in bits 5:3
  SUB  = 1,
  AND  = 2,
  OR   = 3,
  XOR  = 4,
  SHL  = 5,
  SHR  = 6,
  ADDI = 7,   // d = a + six signed bits
  LI   = 8,   // d = nine unsigned bits
  LD   = 9,   // d = memory[a + six signed bits]
  ST   = 10,
  BEQ  = 11,  // if d == a, go to the six-bit address
  BNE  = 12,
  BLTU = 13,
  JAL  = 14,  // d = the next address; go to the six-bit address
  JR   = 15;  // go to a

// Memory is at 0 to 31. Devices are at negative addresses, so register 0 reaches them all.
localparam [5:0]
  UART   = -1,  // write a byte; reads 1 while busy
  CRC    = -2,  // write a byte; reads the checksum's low half
  CRC_HI = -3,
  MUL_A  = -4,  // write a factor; reads the product's low half
  MUL_B  = -5,  // write the other; reads the high half
  TIMER  = -6,  // write the duty cycle; reads the count
  PINS   = -7;  // write the LEDs; reads the switches
