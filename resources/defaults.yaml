# The defaults that name neurons, cohorts or files. The library's code knows none of these.
# Each key is declared and described with the other settings, where it is marked `_shipped`.

third_party:
  cache: resources/downloads
  sources:
    avila-recordings:
      url: https://raw.githubusercontent.com/ialireza13/c_elegans_neural_network/b3e0fafc5f01d16ce8caa615ba62e55896c49e1c
      files:
        pedro_files.mat: 90d5df3a72e19e9a7dd86d112b67913cfa65cc2ac8ffce992869fcb57547f23f
    dag-2023:
      url: https://raw.githubusercontent.com/flavell-lab/NSM_5HTR_analysis/47bc3704c13b389d58946e3e76df359c412b8716/data/swf702_with_id
      urls:
        NeuroPAL_labels_dict.jld2: https://raw.githubusercontent.com/flavell-lab/NSM_5HTR_analysis/47bc3704c13b389d58946e3e76df359c412b8716/data/receptor_expression/NeuroPAL_labels_dict.jld2
      files:
        2022-07-26-31-data.h5: 91ad390c64909aaab9626cac4068395eab771c7e749d291880f1797d6c8cf339
        2022-07-26-38-data.h5: 7c79e42330a697d189cacf50c58586511d6653f3cd2032d4cf56a2417f06c5bf
        2022-07-27-31-data.h5: 308767b4a97af1339426d3a37facab6ee98fdbb44f11781c74819c6caaa913e4
        2022-07-27-38-data.h5: 7c52ac34984b36ad59e5624ddfd472a171b025729337ef18bfe0628efa2022e0
        2022-07-27-45-data.h5: ff1b886b43e4ad09b9c01e122a7bfeffeb525965dd3d84221757d93c6d153be8
        2022-08-02-31-data.h5: 99cfd0e6ba506c3635a28c3402ebbfd191ef219db8005250d5f2e6fdadbf981b
        2022-08-02-38-data.h5: 9f21ff94da259d8938b13cdcd6f8714a28b6d70345797ddaeab4b0fb71c6d601
        NeuroPAL_labels_dict.jld2: 0c626a299f2110aecaf1eacdff4d5ebbf1f03689cacc5faa6f077ce0542f9286
    kato-2015:
      url: https://raw.githubusercontent.com/moritzgw/nc-mcm/429cfce5dfc7757210c09d64e10cb6e10be3f6e1/precomputed_results
      urls:
        worm_0_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_0_neurons.csv
        worm_1_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_1_neurons.csv
        worm_2_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_2_neurons.csv
        worm_3_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_3_neurons.csv
        worm_4_neurons.csv: https://raw.githubusercontent.com/DriftKing1998/NC-MCM-Visualizer/e5ae18ddfd174bccb156f16e1c9332499432a2f2/data/csv/worm_4_neurons.csv
      files:
        raw_full_data_worm_1.npz: 703069cd0de1dc4a9d49775947c870d4ea0e0e52b51d750379dade552ce960e7
        raw_full_data_worm_2.npz: 01c3888d0f6ef11ffb84005601d1bc1c904472baa11176d240bad878672820c7
        raw_full_data_worm_3.npz: 8c8f69e8f5a23ea9428960cd7d5fd02f011f3786fa0fe401c2acc79721cf954f
        raw_full_data_worm_4.npz: 05091c33611d01a2c2f2f5622eaa604c257c5cf5fb507ec49c6115dfd8043dcb
        raw_full_data_worm_5.npz: 30cf8a68c0eccaf64306b19ff78b8744eee9977af8eb406b67f2c27798f40d74
        worm_0_neurons.csv: 087bcef73430360bf19d2ab9d51444969d885b71fa20a98f1b071cb03d850456
        worm_1_neurons.csv: a9853c9d8ba6222fd918cae6da86b7fab2c9429fb6e81e65563f09d13fd288c8
        worm_2_neurons.csv: e7c1e0c66abc45d63092fae9a9da42f91be13b2f03479e822f3a740df9a0886a
        worm_3_neurons.csv: 714046cc795d77a87fd9e5d8647c58ce39c97fec6f94b2560bd23442b45ad7b2
        worm_4_neurons.csv: 2d6116d3a32cad631d4d9483a76c2146065c0eae01c6c55015c20a193b419148
    uzel-2022:
      url: https://raw.githubusercontent.com/uzelk88/uzel2022/9249cb3bd608811a79baec90d2c7cdea6227e8a2
      files:
        Matrices_FC.mat: 734446bd33a586cd371c27a78c2ba6bb99787988259bc961dce00a4f2084030c
        Order279.mat: 2d96ddd6d57fadfe61ce400053f3b8da92aa14d4a181ce9bd6e714a6cc42361b
    bokman-2024:
      url: https://raw.githubusercontent.com/zaslab/Sensory-encoding/59a55f9432e53603851b9a9f348d636ec3aeba98/Data/Experimental%20data
      files:
        unc13data.mat: 4eee47f48799a50aa8b31f5d5fdfdc7a021aab1e10286ff3e0cd3f2cac754ee0
        unc31data.mat: ef99040c9d22536de0f4e11ce2a6f9c7d61db3110bf09db51327273a70ec66b3
    randi-2023:
      url: https://raw.githubusercontent.com/francescorandi/wormneuroatlas/827e26b31a2ad59ae115c57732471fe260ba7e52/wormneuroatlas/data
      files:
        funatlas.h5: 53a99055667b853e1d3d6be573ec2613d38c9f6989f302ec38ecd38dd50c7975
    locomotion-networks:
      url: https://raw.githubusercontent.com/makselab/C.-elegans_locomotive_simulator/907090d42bf45947ff6291fa7503362ec5d94a3f/network
      files:
        FCVWLRHS.tsv: bf37348a140f7cc65c6f1cf0851ec44024499fd9e94dc1fcba861fbb6be6b245
        BCVWLRHS.tsv: e2629b018a1b34a2903e832fea82a25a6da1f28861e5416cf059acabddbffdf2
        FGVWLRHS.tsv: 3a895ab858e8d8cec45168265b09cd44df6547c1a8dd90d4db3f5da19ce6366b
        BGVWLRHS.tsv: 69d0d3757642ba6bf3d24a7bb4489093c920a48fbfe4c81e1c70a66b92d28e9b
    locomotion-earlier:
      url: https://raw.githubusercontent.com/makselab/C.-elegans_locomotive_simulator/907090d42bf45947ff6291fa7503362ec5d94a3f/Unconstructed_app_elements/files
      files:
        Backwards Chemical Hernans symmetry.tsv: 9056eaf3768e782c4d51e5910521142f1fc3c47a30d8e9957ce9dfd296a25ffb
    sample-recordings:
      url: https://raw.githubusercontent.com/ialireza13/c_elegans_neural_network/fca5f269903ca6f42448b22cab8750e699758a0e/dataset/merge
      files:
        worm_1.csv: 259b8e3ed93b8cdc52d9517a9dd31cd0c16c7fed9d623f812b0c6d07f7654b0c
        worm_2.csv: 169698bc3376eb0f83415e1990da6325a48f784e5e1b85417c9067058f9d2df9
    soma-positions:
      url: https://raw.githubusercontent.com/ericmjonas/circuitdata/d49eaec6ce721a285849de4100938151abc96aa9/celegans_herm
      files:
        celegans_herm.db: f5aa65cb905b9427b3526f7f8775479919c4b424639dc8dec4189c099851ccdd

circuit:
  neurons: [DA01, DA02, DA03, DA04, DA05, DA06, DA07, DA08, DA09, VA01, VA02, VA03, VA04, VA05,
            VA06, VA07, VA08, VA09, VA10, VA11, VA12]
  fixed:
    - {name: AVA, neurons: [AVAL, AVAR]}
    - {name: AVD, neurons: [AVDL, AVDR]}
    - {name: AVE, neurons: [AVEL, AVER]}

cohorts:
  dag:
    circuit:
      neurons: {recorded_in: 4}
    robustness:
      pairwise:
        state_names: {"0": forward, "1": reverse}
  kato: {stages: [prediction], circuit: {neurons: {recorded_in: 3}}}
  uzel: {stages: [prediction], circuit: {neurons: recorded}}
  bokman-unc13: {stages: [prediction], circuit: {neurons: {recorded_in: 10}}}
  bokman-unc31: {stages: [prediction], circuit: {neurons: {recorded_in: 10}}}

activity:
  reference: AVAL

states:
  cohort: avila
  files: [third-party:sample-recordings/worm_1.csv, third-party:sample-recordings/worm_2.csv]
  neurons: [AVA, AVE, DA, VA]
  reversal: [2, 3]

locomotion:
  - name: forward-chemical
    kind: chemical
    published: third-party:locomotion-networks/FCVWLRHS.tsv
    require_input: false # RIB has none
    fibers:
      - [RIBL, RIBR]
      - [PVCL, PVCR]
      - [AVBL, AVBR]
      - [VB06, VB08]
      - [VB07, VB09]
      - [DB02, DB03, DB04, DB06, DB07, VB03, VB04, VB05, VB10, VB11]
    driven: [[PVC], [AVB]]
    stimuli: [{neurons: [PVC], frequency_hz: 2}]
  - name: backward-chemical
    kind: chemical
    published: third-party:locomotion-networks/BCVWLRHS.tsv
    fibers:
      - [AIBL, AIBR, RIML, RIMR]
      - [AVAL, AVAR]
      - [AVDL, AVDR]
      - [AVEL, AVER]
      - [VA01]
      - [VA02, VA03, VA04, VA05]
      - [DA01, DA02, DA03, DA04]
      - [DA05, DA08, DA09, VA06, VA11]
      - [VA08, VA09]
      - [DA06, DA07, VA10, VA12]
    driven: [[AVA], [AIB, RIM], [AVD]]
    stimuli: [{neurons: [AVA], frequency_hz: 2}]
  - name: forward-gap
    kind: gap
    published: third-party:locomotion-networks/FGVWLRHS.tsv
    fibers:
      - [AVBL, AVBR]
      - [RIBL, RIBR, VB08, VB09]
      - [DB04]
      - [DB01, VB02]
      - [DB02, VB05]
      - [DB03, VB04]
      - [VB01, VB06]
      - [VB03, VB07]
      - [DB05, DB06, DB07, VB10, VB11]
    stimuli: [{neurons: [AVB], frequency_hz: 2}, {neurons: [DB04], frequency_hz: 1}]
  - name: backward-gap
    kind: gap
    published: third-party:locomotion-networks/BGVWLRHS.tsv
    fibers:
      - [AIBL, AIBR]
      - [AVAL, AVAR]
      - [AVEL, AVER]
      - [RIML, RIMR]
      - [DA05]
      - [VA04, VA05]
      - [DA01, DA02, DA04, DA08, DA09, VA01]
      - [DA03, DA06, DA07, VA02, VA03, VA06, VA07, VA08, VA09, VA10, VA11, VA12]
    stimuli: [{neurons: [AVA], frequency_hz: 2}, {neurons: [DA05], frequency_hz: 1}]

symmetry:
  described:
    - name: backward-chemical
      file: third-party:locomotion-earlier/Backwards Chemical Hernans symmetry.tsv
      add: [[AVAL, AVEL], [AVAR, AVER]] # each AVE receives from both AVAs

flow:
  pagerank_test: [DD, VD]
  command_neurons: [AVA, AVD, DVA, PVC]
  stimuli:
    - {name: i1, neurons: [PLML, PLMR, PVDL, PVDR, PDEL, PDER]}
    - {name: i2, neurons: [ADEL, ADER, ALML, ALMR, AQR, AVM, BDUL, BDUR, FLPL, FLPR, SIADL, SIADR]}
    - {name: i3, neurons: [PHAL, PHAR, PHBL, PHBR]}
    - {name: i4, neurons: [ADLL, ADLR, ASHL, ASHR, ASKL, ASKR]}

dynamics:
  touch: {neurons: [PLM]}
  mode_neurons: [DB, DD, VB, VD]
  positions: third-party:soma-positions/celegans_herm.db
  wave: {dorsal: [DB], ventral: [VB]}
  circuit:
    sensory: [ALM, AVM, PLM]
    inter: [AVA, AVB, AVD, AVE, ASH, AQR, DVA, PVC, PQR]
    motor: [DA, DB, DD, VA, VB, VD]

# What is `needed` is from Chalfie et al. 1985, J Neurosci 5:956.
experiments:
  - {name: posterior-touch, stimulate: [PLM], read: [DB, VB], remove: [PVC], needed: [PVC]}
  - {name: anterior-touch, stimulate: [ALM, AVM], read: [DA, VA], remove: [AVD], needed: [AVB, AVD]}
  - {name: nose-touch, stimulate: [ASH], read: [DA, VA], remove: [AVA]}

track_record:
  atlas: third-party:randi-2023/funatlas.h5

prediction:
  published: [dag, kato, uzel, bokman-unc13, bokman-unc31]
  compare: [[bokman-unc13, bokman-unc31]]
