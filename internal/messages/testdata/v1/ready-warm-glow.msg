{"v":1,"kind":"ready","run":"7062f742-7bb8-46e7-b5de-9e085864703b","epoch":1797866074594,"step":3,"instance":"019b4a6e-8c00-7000-8000-000000000001","traits":{"warm_glow":true}}
